// What the VM does natively: hashes, descriptions, and the errors of its built-in values.
import 'dart:collection';
import 'dart:typed_data';

class Plain {
  void method(int x, {String? y}) {}
  static void shared() {}
}

class Proxy {
  @override
  noSuchMethod(Invocation call) => [call.memberName, call.memberName == #_hidden, call.isSetter];
}

void generic<T>(T x) {}

void attempt(Object? Function() action) {
  try {
    print(action());
  } catch (error) {
    print('${error.runtimeType}: $error');
  }
}

void main() {
  print([0, 1, -1, 12345678, 1 << 40, 1 << 62, 2.0, -0.0, '', 'a', 'héllo€'].map((it) => it.hashCode));
  print([9223372036854775808.0, -9223372036854775808.0, 1e300].map((it) => it.hashCode));
  print(['${const Symbol('\ud800')}'.codeUnits, const Symbol('\ud800') == const Symbol('\ud801')]);
  print(HashSet.of([for (var i = 0; i < 20; i++) ...['k$i', i * 1000]]));
  dynamic plain = Plain();
  print([plain.method, Plain.shared, generic, generic<int>, Plain.new, () => 1]);
  print([[1], {1}, const {1: 2}, Uint8List(1), ByteData(1), 1 << 62, 'é€', int].map((it) => it.runtimeType));
  print([[1], List.filled(1, 1), const [1], {1}, const {1}, {1: 2}, int, #a].map(Error.safeToString).join(' '));
  attempt(() => plain.method());
  attempt(() => plain.missing = 1);
  attempt(() => plain.method('text'));
  attempt(() => (Proxy() as dynamic)._hidden);
  attempt(() => Function.apply((int a, {int b = 0}) => a - b, [5], {#b: 2}));
  for (final list in <List<int>>[[], List.filled(1, 1), const [1], Uint8List(2), Int16List(2).buffer.asInt8List(1)]) {
    attempt(() => list[3]);
    attempt(() => list[-1] = 1);
  }
  attempt(() => 'ab'[2]);
  attempt(() => 'ab'.codeUnitAt(2));
  attempt(() => 1 << -1);
  attempt(() => double.nan.toInt());
  attempt(() => String.fromCharCodes([0x110000, 1]));
  attempt(() => [0x7fffffffffffffff, -0x8000000000000000, BigInt.parse('9' * 30).modPow(BigInt.two, BigInt.from(97))]);
  attempt(() => ('€' * 3000 + 'ab' * 3).replaceAll('a', 'ü').substring(2998));
  attempt(() => [(1, a: 2) == (1, b: 2), (1, a: 2) == (1, a: 2), const {(1, 2): 3}[(1, 1 + 1)], (1, z: 2, a: 3)]);
  attempt(() => identical(const <Type>[], Invocation.getter(#a).typeArguments));
  final key = Plain();
  attempt(() => [(Expando<int>()..[key] = 1)[key], WeakReference(key).target == key]);
}
