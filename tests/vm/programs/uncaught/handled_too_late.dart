import 'dart:async';

Future<void> main() async {
  final future = Future<void>.error('bad');
  print('failed');
  await null;
  print('too late');
  await future.catchError(print);
}
