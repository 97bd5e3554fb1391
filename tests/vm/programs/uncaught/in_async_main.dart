import 'dart:async';

Future<void> main() async {
  await null;
  scheduleMicrotask(() => print('microtask'));
  print('main');
  throw 'bad';
}
