// The texts of the errors that the language and the core library throw.
import '../support/rows.dart';

class Box<T> {
  T value;
  Box(this.value);
  void put(T item) {}
}

class Cyclic {
  static final int a = b + 1;
  static int runs = 0;
  static final int b = runs++ == 0 ? a : 1;
}

enum Colour { red }

void main() => rows([
      () => opaque(1) as String,
      () => opaque(null) as List<int>,
      () => opaque([1]) as List<String>,
      () => opaque((1, a: 'x')) as (int, int),
      () => opaque((int x) => x) as void Function(),
      () => opaque(null)!,
      () {
        final int value = opaque('a');
        return value;
      },
      () => opaque(1) ? 1 : 2,
      () => throw opaque(null),
      () => (Box<int>(1) as Box<Object>).value = 'a',
      () => (Box<int>(1) as Box<Object>).put('a'),
      () => (<int>[] as List<Object>).add('a'),
      () => (<int, int>{} as Map<Object, Object>)['a'] = 1,
      () => opaque(1) + 'a',
      () => opaque('a') + 1,
      () => opaque(null).foo,
      () => opaque(null).foo(1, b: 'x'),
      () => opaque(null).foo = 1,
      () => opaque(1).foo,
      () => opaque(Box(1)).foo('a'),
      () => opaque(Box(1)).foo = 2,
      () => Cyclic.a,
      () => [1][1],
      () => [1][-1],
      () => <int>[][0],
      () => [1][2] = 0,
      () => const [1][1],
      () => List.filled(1, 0)[1],
      () => 'a'[1],
      () => 'a'.codeUnitAt(1),
      () => 'abc'.substring(2, 1),
      () => [1].sublist(2),
      () => [1].insert(3, 0),
      () => [1].removeAt(1),
      () => [1].elementAt(1),
      () => {1}.elementAt(1),
      () => <int>[].removeLast(),
      () => <int>[].first,
      () => [1, 2].single,
      () => List.filled(1, 0)[1] = 0,
      () => const [1].add(2),
      () => const [1][0] = 2,
      () => List.filled(1, 0).add(1),
      () => const {1: 2}[3] = 4,
      () => const {1}.add(2),
      () => 1 ~/ opaque(0),
      () => 1 % opaque(0),
      () => 1 << opaque(-1),
      () => double.nan.toInt(),
      () => double.infinity.round(),
      () => int.parse('x'),
      () => int.parse('1', radix: 99),
      () => double.parse('x'),
      () => Colour.values.byName('blue'),
      () {
        final list = [1];
        for (final _ in list) list.add(2);
      },
      () {
        final map = {1: 1};
        for (final key in map.keys) map[key + 1] = 0;
      },
      () {
        final [_] = opaque([1, 2]) as List;
      },
      () => ArgumentError('message', 'name'),
      () => ArgumentError.value('a\n', 'name', 'why'),
      () => ArgumentError.notNull('name'),
      () => RangeError.range(5, 1, 3, 'name'),
      () => RangeError.value(5),
      () => IndexError.withLength(5, 0),
      () => const FormatException('message', 'a\nsource', 4),
      () => [StateError('s'), UnsupportedError('u'), UnimplementedError(), Exception('e'), Error()],
    ]);
