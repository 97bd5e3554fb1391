// Members that do less, or more, than their neighbours suggest.
import 'dart:collection';

import '../support/rows.dart';

void main() => rows([
      () => ''.contains('a', 1),
      () => 'a'.contains('a', -1),
      () => <num>[1.5, 2].cast<int>().contains(2),
      () {
        final source = <num>[1, 2];
        return [for (final _ in source.cast<int>()) source.add(3)];
      },
      () {
        final map = LinkedHashMap<int, int>(
            equals: (a, b) => a == b, hashCode: (key) => key, isValidKey: (key) => noted(key) != 1);
        map[1] = 1;
        return [map.putIfAbsent(1, () => 2), map[1], map];
      },
    ]);
