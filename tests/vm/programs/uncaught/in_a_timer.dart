import 'dart:async';

void main() {
  Timer.run(() {
    scheduleMicrotask(() => print('microtask'));
    print('first');
    throw 'bad';
  });
  Timer.run(() => print('second'));
}
