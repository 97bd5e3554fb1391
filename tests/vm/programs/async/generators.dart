// Bodies of async* functions, with every kind of listener.
import 'dart:async';

import '../support/scenes.dart';
import '../support/streams.dart';

Stream<int> nested(int depth) async* {
  if (depth > 0) yield* nested(depth - 1);
  yield depth;
}

final generators = <String, Stream<Object?> Function()>{
  'empty': () async* {
    log('start');
  },
  'awaits between yields': () async* {
    log('start');
    yield await 1;
    await nextTurn();
    log('awake');
    yield await Future.value(2);
    log('end');
  },
  'yields a future': () async* {
    yield Future.value(1) is Future;
  },
  'throws at once': () async* {
    yield* Stream.error('bad');
    log('goes on');
    yield 1;
  },
  'awaits in finally': () async* {
    try {
      yield 1;
      yield 2;
    } finally {
      log(await 'cleaning');
      await nextTurn();
      log('clean');
    }
  },
  'yields in finally': () async* {
    try {
      yield 1;
    } finally {
      yield 2;
      log('after');
    }
  },
  'throws in finally': () async* {
    try {
      yield 1;
    } finally {
      throw 'late';
    }
  },
  'catches': () async* {
    try {
      await Future<int>.error('bad');
    } catch (error) {
      yield error;
    }
  },
  'returns early': () async* {
    for (var i = 0;; i++) {
      if (i == 2) return;
      yield i;
    }
  },
  'nested': () => nested(2),
  'two delegates': () async* {
    try {
      yield* counting();
      yield* const Stream.empty();
      yield* counting(fails: true);
    } finally {
      log('outer finally');
    }
  },
  'await for in a body': () async* {
    outer:
    for (var round = 0; round < 2; round++) {
      await for (final value in counting()) {
        if (value == 2) continue outer;
        yield value;
      }
    }
  },
};

Future<void> main() async {
  for (final generator in generators.entries) {
    for (final listener in listeners.entries) {
      await scene('${generator.key}, ${listener.key}', () => listener.value(generator.value()));
    }
  }
  await scene('two generators in turn', () {
    watch(counting(), 'a');
    watch(counting(), 'b');
  });
  await scene('cancelled while paused', () {
    final subscription = watch(counting());
    subscription.onData((value) {
      subscription.pause();
      Timer.run(() => show(subscription.cancel()));
    });
  });
  await scene('listened to twice', () => counting()..listen(log)..listen(log));
}
