// The listeners that are due run before the error ends the program, and no later microtask does.
import 'dart:async';

void main() {
  final future = Future.value(1);
  future.then((_) => throw 'bad');
  future.then((_) => print('second listener'));
  scheduleMicrotask(() => print('microtask'));
}
