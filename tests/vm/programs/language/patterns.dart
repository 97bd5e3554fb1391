// Patterns, with variables that shadow outer ones wherever they can.
import '../support/rows.dart';

class Point {
  int get x => noted(1);
  int get y => noted(2);
}

String inElse(Object v) {
  if (v case int v when v > 0) {
    return 'positive $v';
  } else if (v case [final v]) {
    return 'one $v';
  } else {
    v = '$v!';
  }
  return 'other $v';
}

List<Object> inCollections(Object v) => [
      if (v case int v) v + 1 else v,
      for (var (v, w) = (1, 3); v < w; v++) v,
      v,
      for (final (v, _) in [(v, 0)]) v,
      {if (v case String v) v: v.length else v: v},
    ];

Object inExpression(Object v) => switch (v) {
      int v when v < 0 => -v,
      [int v, _] || [_, int v] => v,
      String other => '$v $other',
      _ => v,
    };

Object withLabels(Object v) {
  switch (v) {
    case 1:
      v = 'one';
      continue shared;
    shared:
    case String v when v.isEmpty:
      print('shared');
    case [int v]:
    case {'key': int v}:
      print(v);
    default:
      print(v);
  }
  return v;
}

void main() {
  for (final value in <Object>[1, -1, '', 's', [2], ['a', 3], {'key': 4}]) {
    print([inElse(value), inCollections(value), inExpression(value), withLabels(value)]);
  }
  rows([
    () => switch (Point()) { Point(x: 0) => 'a', Point(x: 1, y: 0) => 'b', Point(:final y) => y },
    () => switch ([1, 2, 3, 4]) { [final first, ...final rest, 4] => (first, rest), _ => null },
    () => switch (<String, int?>{'a': null}) { {'b': _} => 'b', {'a': null} => 'null', _ => '' },
    () => switch (opaque(5)) { >= 0 && < 5 => 'low', != 5 => 'other', final int n? => n, _ => 0 },
    () => switch (opaque('a')) { _ as int => 1 },
    () {
      var (a, b) = (1, 2);
      (a, b) = (b, a);
      [a, _] = [a + b, noted(0)];
      return (a, b: b);
    },
  ]);
}
