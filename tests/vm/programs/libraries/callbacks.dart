// Every member that takes a callback, on every kind of collection. The callback may throw, or
// change the collection, and what is left of it afterwards is shown too.
import 'dart:collection';

typedef Spy = T Function<T>(T value);

class OwnList extends ListBase<int> {
  final List<int?> _elements = [1, 2, 3, 4];
  int get length => _elements.length;
  set length(int length) => _elements.length = length;
  int operator [](int index) => _elements[index]!;
  void operator []=(int index, int value) => _elements[index] = value;
}

final iterables = <String, Iterable<int> Function()>{
  'list': () => [1, 2, 3, 4],
  'own list': OwnList.new,
  'cast list': () => <num>[1, 2, 3, 4].cast(),
  'set': () => {1, 2, 3, 4},
  'cast set': () => <num>{1, 2, 3, 4}.cast(),
  'splay tree': () => SplayTreeSet.of([1, 2, 3, 4]),
  'queue': () => Queue.of([1, 2, 3, 4]),
};

final onIterables = <String, Object? Function(dynamic, Spy)>{
  'for': (it, spy) => [for (final value in it as Iterable<int>) spy(value)],
  'forEach': (it, spy) => it.forEach(spy<int>),
  'map': (it, spy) => it.map(spy<int>).toList(),
  'map and join': (it, spy) => it.map(spy<int>).join(),
  'map and skip': (it, spy) => it.map(spy<int>).skip(1).toList(),
  'where': (it, spy) => it.where((int value) => spy(value).isOdd).toList(),
  'expand': (it, spy) => it.expand((int value) => [spy(value)]).length,
  'any': (it, spy) => it.any((int value) => spy(value) > 3),
  'every': (it, spy) => it.every((int value) => spy(value) < 4),
  'fold': (it, spy) => it.fold(0, (sum, int value) => sum + spy(value)),
  'reduce': (it, spy) => (it as Iterable<int>).reduce((sum, value) => sum + spy(value)),
  'firstWhere': (it, spy) => it.firstWhere((int value) => spy(value) > 2),
  'lastWhere': (it, spy) => it.lastWhere((int value) => spy(value) < 2),
  'singleWhere': (it, spy) => it.singleWhere((int value) => spy(value) == 1),
  'takeWhile': (it, spy) => it.takeWhile((int value) => spy(value) < 4).toList(),
  'skipWhile': (it, spy) => it.skipWhile((int value) => spy(value) < 3).toList(),
  'removeWhere': (it, spy) => it.removeWhere((int value) => spy(value).isOdd),
  'retainWhere': (it, spy) => it.retainWhere((int value) => spy(value).isEven),
  'addAll': (it, spy) => it.addAll([7, 8, 6].where((value) => spy(value) > 0)),
};

final maps = <String, Map<int, int> Function()>{
  'map': () => {1: 1, 2: 2, 3: 3},
  'cast map': () => <num, num>{1: 1, 2: 2, 3: 3}.cast(),
  'view': () => MapView({1: 1, 2: 2, 3: 3}),
  'splay tree': () => SplayTreeMap.of({1: 1, 2: 2, 3: 3}),
};

final onMaps = <String, Object? Function(Map<int, int>, Spy)>{
  'forEach': (it, spy) => (it..forEach((key, _) => spy(key))).length,
  'keys': (it, spy) => [for (final key in it.keys) spy(key)],
  'values': (it, spy) => [for (final value in it.values) spy(value)],
  'entries': (it, spy) => [for (final entry in it.entries) spy(entry.key)],
  'map': (it, spy) => it.map((key, value) => MapEntry(spy(key), value)),
  'updateAll': (it, spy) => (it..updateAll((_, value) => -spy(value))).length,
  'removeWhere': (it, spy) => (it..removeWhere((key, _) => spy(key).isOdd)).length,
  'putIfAbsent': (it, spy) => it.putIfAbsent(5, () => spy(1) + spy(2)),
  'update absent': (it, spy) => it.update(5, spy, ifAbsent: () => spy(1) + spy(2)),
  'update': (it, spy) => it.update(1, (value) => spy(value) + spy(2)),
};

/// Runs [use] with a callback that calls [interfere] the second time.
String outcome<C>(C collection, Object? Function(C, Spy) use, void Function(C) interfere) {
  final seen = [];
  T spy<T>(T value) {
    seen.add(value);
    if (seen.length == 2) interfere(collection);
    return value;
  }

  Object? result;
  try {
    result = use(collection, spy);
  } on ConcurrentModificationError {
    result = 'modified';
  } on RangeError {
    result = 'out of range';
  } catch (error) {
    result = error;
  }
  return '$result after $seen, leaving $collection';
}

void tryAll<C>(Map<String, C Function()> kinds, Map<String, Object? Function(C, Spy)> uses,
    Map<String, void Function(C)> interferences) {
  for (final kind in kinds.entries) {
    for (final use in uses.entries) {
      for (final MapEntry(key: name, value: interfere) in interferences.entries) {
        print('${kind.key}, ${use.key}, $name: ${outcome(kind.value(), use.value, interfere)}');
      }
    }
  }
}

void main() {
  tryAll<dynamic>(iterables, onIterables, {
    'quiet': (_) {},
    'throws': (_) => throw 'bad',
    'adds': (it) => it.add(9),
    'removes': (it) => it.remove(1),
    'replaces': (it) => it..remove(1)..add(9),
  });
  tryAll<Map<int, int>>(maps, onMaps, {
    'quiet': (_) {},
    'throws': (_) => throw 'bad',
    'adds': (it) => it[9] = 9,
    'removes': (it) => it.remove(1),
    'assigns': (it) => it[3] = 0,
  });
}
