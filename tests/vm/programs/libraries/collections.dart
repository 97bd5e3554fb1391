import 'dart:collection';

import '../support/rows.dart';

class Key {
  final int value;
  Key(this.value);
  int get hashCode => value % 2;
  bool operator ==(Object other) => other is Key && other.value == value;
  String toString() => 'k$value';
}

List<int> upTo(int count) => [for (var i = 0; i < count; i++) i];

void main() => rows([
      () => {opaque(3), 1, 2, 1},
      () => {3: 'a', opaque(1): 'b', 3.0: 'c'}..remove(1)..[1] = 'd',
      () => {Key(1), Key(3), Key(1)}..remove(Key(3))..add(Key(5)),
      () => [<int>{}.runtimeType, <int, int>{}.runtimeType, <int>[].runtimeType],
      () => [{opaque(1)} is LinkedHashSet, {1: opaque(1)} is LinkedHashMap],
      () => {1: 2}..update(1, (value) => -value)..putIfAbsent(3, () => 4)..removeWhere((_, value) => value > 9),
      () => {1: 2}.map((key, value) => MapEntry(value, key)).entries.toList(),
      () => [{1, 2, 3}.intersection({3, 2}), {1, 2}.union({0}), {1, 2}.difference({1})],
      () => Set<List<int>>.identity()..add([1])..add([1]),
      () => [3, 1, 2]..sort((a, b) => noted(a) - b),
      () => upTo(100).reversed.toList()..sort(),
      () => upTo(6)..removeRange(1, 3)..insertAll(1, [7, 8])..setRange(0, 2, [5, 5, 6], 1)..fillRange(4, 5, 0),
      () => upTo(5)..replaceRange(1, 2, [7, 7])..retainWhere((value) => value != 3)..length = 3,
      () => upTo(4).map(noted).skip(1).take(2).last,
      () => upTo(4).where((value) => noted(value).isOdd).first,
      () => upTo(3).expand((value) => [value, value]).followedBy([9]).skipWhile((value) => value == 0),
      () => [upTo(3).indexed, upTo(3).asMap(), [1, null].nonNulls, <int>[].firstOrNull],
      () => upTo(200).map((value) => value),
      () => <Object>[1, 'a'].cast<int>().toList(),
      () {
        final list = <Object>[];
        return list..add(list)..add({1: list});
      },
      () => Queue.of([1, 2])..addFirst(0)..removeLast()..addAll([5, 6]),
      () => SplayTreeMap.of({'b': 1, 'a': 2})..['c'] = 3,
      () => SplayTreeSet.of([3, 1, 2])..remove(2),
      () => UnmodifiableListView([1]).add(1),
      () => Map.unmodifiable({1: 2}).clear(),
      () => [(1, a: 2) == (1, a: 2), {(1, 2): 3}[(1, 2)], (b: 1, a: 2, 3)],
    ]);
