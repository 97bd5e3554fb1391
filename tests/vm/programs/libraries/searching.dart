// Members that a primitive answers, with operands on both sides of what it declines.
import 'dart:collection';

void show(Object? Function() action) {
  try {
    print(action());
  } catch (error) {
    print(error);
  }
}

void strings() {
  for (final text in ['', 'abcab', 'ab€ab']) {
    for (final index in [-1, 0, 2, text.length, text.length + 1]) {
      show(() => text.substring(index));
      show(() => text.substring(0, index));
      for (final part in ['', 'a', 'ab', '€', 'abcabc']) {
        show(() => text.startsWith(part, index));
        show(() => text.indexOf(part, index));
        show(() => text.endsWith(part));
      }
    }
  }
}

void iterators() {
  final numbers = <int?>[1, null, 2];
  final iterator = numbers.iterator;
  show(() => iterator.current);
  while (iterator.moveNext()) {
    print(iterator.current);
  }
  show(() => iterator.current);
  numbers.add(3);
  show(iterator.moveNext);
  print([for (final it in UnmodifiableListView(numbers).reversed) it]);
}

void tables() {
  final map = <Object, String>{1.0: 'double', 'a': 'string', 2: 'int'};
  print([map[1], map[2.0], map['a'], map['b'], map[3], map.containsKey(2)]);
  map[1] = 'replaced';
  map['${'a'}'] = 'too';
  for (var key = 3; key < 200; key++) {
    map[key] = '$key';
  }
  map.removeWhere((key, _) => key is int && key % 50 != 0);
  print(map);
  final folded = LinkedHashSet<String>(
    equals: (a, b) => a.toLowerCase() == b.toLowerCase(),
    hashCode: (it) => it.toLowerCase().hashCode,
  );
  print((folded..add('a')).contains('A'));
}

void main() {
  strings();
  iterators();
  tables();
}
