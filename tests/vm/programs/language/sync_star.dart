import '../support/rows.dart';

Iterable<int> upTo(int last) sync* {
  print('start');
  try {
    for (var i = 1; i <= last; i++) yield noted(i);
  } finally {
    print('finally');
  }
}

Iterable<int> tree(int depth) sync* {
  if (depth == 0) return;
  yield* tree(depth - 1);
  yield depth;
  yield* [for (final value in tree(depth - 1)) -value];
}

Iterable<int> failing() sync* {
  yield 1;
  throw 'bad';
}

Iterable<Object> catching(Iterable<int> inner) sync* {
  try {
    yield* inner;
  } catch (error) {
    yield error;
  } finally {
    yield 'finally';
  }
}

Iterable<int> countdown(int from) sync* {
  while (from > 0) yield from--;
}

void main() => rows([
      () => upTo(2).isEmpty,
      () => upTo(2).toList(),
      () => upTo(5).take(1).toList(),
      () => tree(3).toList(),
      () => catching(failing()).toList(),
      () => catching(failing().map((value) => -value)).toList(),
      () {
        final numbers = countdown(2);
        return [...numbers, ...numbers];
      },
      () {
        final iterator = failing().iterator..moveNext();
        row(iterator.moveNext);
        return iterator.moveNext();
      },
      () {
        final iterator = countdown(1).iterator;
        return [iterator.moveNext(), iterator.current, iterator.moveNext(), iterator.moveNext()];
      },
      () => countdown(1).iterator.current,
      () => [countdown(1) is Iterable<int>, countdown(200)],
    ]);
