// Kinds of stream, and ways to use one.
import 'dart:async';

import 'scenes.dart';

StreamController<int> loud({bool sync = false, Future<void> Function()? cancelling}) =>
    StreamController<int>(
        sync: sync,
        onListen: () => log('listen'),
        onPause: () => log('pause'),
        onResume: () => log('resume'),
        onCancel: () {
          log('cancel');
          return cancelling?.call();
        });

/// Adds 1, 2 and 3, a microtask apart.
Stream<int> fed(StreamController<int> controller, {bool fails = false}) {
  () async {
    for (var i = 1; i <= 3; i++) {
      await null;
      fails && i == 2 ? controller.addError('bad') : controller.add(i);
    }
    show(controller.close(), 'closed');
  }();
  return controller.stream;
}

Stream<int> counting({bool fails = false}) async* {
  try {
    for (var i = 1; i <= 3; i++) {
      log('yield$i');
      yield i;
      if (fails) throw 'bad';
    }
  } finally {
    log('finally');
  }
}

final sources = <String, Stream<int> Function()>{
  'generator': counting,
  'failing generator': () => counting(fails: true),
  'iterable': () => Stream.fromIterable([1, 2, 3]),
  'controller': () => fed(loud()),
  'failing controller': () => fed(loud(), fails: true),
  'sync controller': () => fed(loud(sync: true)),
  'slow to cancel': () => fed(loud(cancelling: () async => await null)),
  'broadcast': () => fed(StreamController.broadcast(onCancel: () => log('cancel'))),
  'sync broadcast': () => fed(StreamController.broadcast(sync: true, onCancel: () => log('cancel'))),
  'filled': () => (loud()..add(1)..add(2)..close()).stream,
  'empty': () => const Stream.empty(),
};

final listeners = <String, void Function(Stream<Object?>)>{
  'listen': watch,
  'cancel at once': (stream) => show(watch(stream).cancel(), 'cancelled'),
  'cancel in a callback': (stream) {
    final subscription = watch(stream);
    subscription.onData((value) {
      log(value);
      show(subscription.cancel(), 'cancelled');
    });
  },
  'pause at once': (stream) => watch(stream).pause(nextTurn()),
  'pause in a callback': (stream) {
    final subscription = watch(stream);
    subscription.onData((value) {
      log(value);
      subscription.pause(Future.value().then((_) => Future.microtask(() => log('go'))));
    });
  },
  'await for': (stream) => show(() async {
        await for (final value in stream) {
          log(value);
          await null;
        }
      }()),
  'break': (stream) => show(() async {
        await for (final value in stream) {
          log(value);
          break;
        }
        log('after');
      }()),
};
