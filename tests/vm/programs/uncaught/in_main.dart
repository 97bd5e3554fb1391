// Nothing that is scheduled runs after main has thrown.
import 'dart:async';

void main() {
  scheduleMicrotask(() => print('microtask'));
  Timer.run(() => print('timer'));
  print('main');
  throw 'bad';
}
