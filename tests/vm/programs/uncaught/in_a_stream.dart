// An error event without a handler is reported once the running task has ended.
import 'dart:async';

void main() {
  final controller = StreamController<int>(sync: true);
  controller.stream.listen(print);
  scheduleMicrotask(() => print('microtask'));
  controller..add(1)..addError('bad')..add(2);
  print('end of main');
}
