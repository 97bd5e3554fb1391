// Controllers, and the streams that make their own events.
import 'dart:async';

import '../support/scenes.dart';
import '../support/streams.dart';

Iterable<int> failing() sync* {
  yield 1;
  throw 'bad';
}

final made = <String, Stream<Object?> Function()>{
  'value': () => Stream.value(1),
  'error': () => Stream.error('bad'),
  'fromFuture': () => Stream.fromFuture(Future.value(1)),
  'fromFuture failing': () => Stream.fromFuture(Future.error('bad')),
  'fromFutures': () => Stream.fromFutures([Future(() => 1), Future.value(2), Future.error('bad')]),
  'fromFutures of none': () => Stream.fromFutures([]),
  'fromIterable failing': () => Stream.fromIterable(failing()),
  'periodic': () => Stream.periodic(const Duration(hours: 1), (i) => i).take(0),
  'multi': () => Stream<int>.multi((controller) {
        controller.add(1);
        scheduleMicrotask(() => controller..addSync(2)..closeSync());
      }),
};

Future<void> main() async {
  for (final source in made.entries) {
    for (final listener in listeners.entries) {
      await scene('${source.key}, ${listener.key}', () => listener.value(source.value()));
    }
  }
  for (final sync in [false, true]) {
    await scene('adding in a callback, sync $sync', () {
      final controller = loud(sync: sync);
      controller.stream.listen((value) {
        if (value < 3) controller.add(value + 1);
        log(value);
      });
      controller.add(1);
    });
    await scene('nested pauses, sync $sync', () {
      final controller = loud(sync: sync);
      final subscription = watch(controller.stream)..pause()..pause();
      controller..add(1)..add(2);
      subscription.resume();
      log(controller.isPaused);
      Timer.run(subscription.resume);
    });
    await scene('cancelOnError, sync $sync', () {
      final controller = loud(sync: sync, cancelling: nextTurn);
      controller.stream.listen(log, onError: log, cancelOnError: true);
      controller..addError('bad')..add(1);
      show(controller.done, 'done');
    });
    await scene('closed, sync $sync', () => loud(sync: sync)..close()..add(1));
    await scene('during addStream, sync $sync', () => loud(sync: sync)..addStream(counting())..add(1));
    await scene('broadcast to listeners that come and go, sync $sync', () {
      final controller = StreamController<int>.broadcast(
          sync: sync, onListen: () => log('listen'), onCancel: () => log('cancel'));
      controller.add(0);
      final first = watch(controller.stream, 'a');
      controller.stream.listen((value) {
        log('b=$value');
        if (value == 1) watch(controller.stream, 'c');
        first.cancel();
      });
      controller..add(1)..add(2);
      show(controller.close(), 'closed');
      watch(controller.stream, 'late');
    });
    await scene('broadcast in a callback, sync $sync', () {
      final controller = StreamController<int>.broadcast(sync: sync);
      controller.stream.listen((value) {
        try {
          if (value == 1) controller.add(2);
        } on StateError catch (error) {
          log(error);
        }
      });
      watch(controller.stream);
      controller.add(1);
    });
    await scene('shared, and fed in a callback, sync $sync', () {
      final controller = StreamController<int>(sync: sync);
      final shared = controller.stream.asBroadcastStream(onListen: (_) => log('listen'));
      shared.listen((value) => value == 1 ? controller.add(2) : controller.close());
      watch(shared, 'b');
      controller.add(1);
    });
  }
  await scene('a cast that fails', () {
    Stream<Object>.fromIterable(['a', 1]).cast<int>().listen(log, onError: log, cancelOnError: true);
  });
  await scene('kinds of empty', () {
    log([const Stream.empty().isBroadcast, Stream.empty(broadcast: false).isBroadcast]);
  });
}
