// Every stream that is made from another, on every kind of source and with every kind of listener.
import 'dart:async';

import '../support/scenes.dart';
import '../support/streams.dart';

final operators = <String, Stream<Object?> Function(Stream<int>)>{
  'alone': (stream) => stream,
  'map': (stream) => stream.map((value) => value == 2 ? throw 'two' : -value),
  'where': (stream) => stream.where((value) => value.isOdd),
  'expand': (stream) => stream.expand((value) => [value, -value]),
  'take': (stream) => stream.take(2),
  'take none': (stream) => stream.take(0),
  'takeWhile': (stream) => stream.takeWhile((value) => value < 2),
  'skip': (stream) => stream.skip(1).skipWhile((value) => value < 3),
  'distinct': (stream) => stream.distinct((a, b) => a + 1 == b),
  'handleError': (stream) => stream.handleError(log),
  'cast': (stream) => stream.cast<num>(),
  'asyncMap': (stream) => stream.asyncMap((value) => value.isOdd ? Future.value(-value) : value),
  'asyncExpand': (stream) => stream.asyncExpand((value) => value.isOdd ? Stream.value(value) : null),
  'asBroadcastStream': (stream) => stream.asBroadcastStream(onCancel: (source) => source.cancel()),
  'timeout': (stream) => stream.timeout(const Duration(hours: 1)),
  'transform': (stream) => stream.transform(StreamTransformer<int, int>.fromHandlers(
      handleData: (value, sink) => sink..add(value)..add(0), handleDone: (sink) => sink..add(9)..close())),
  'addStream': (stream) {
    final controller = StreamController<int>();
    controller.addStream(stream).then((_) => controller.close());
    return controller.stream;
  },
  'yield*': (stream) async* {
    yield* stream;
    log('delegated');
  },
  'await for and yield': (stream) async* {
    await for (final value in stream) {
      yield value;
    }
  },
};

Future<void> main() async {
  for (final source in sources.entries) {
    for (final operator in operators.entries) {
      for (final listener in listeners.entries) {
        await scene('${source.key}, ${operator.key}, ${listener.key}',
            () => listener.value(operator.value(source.value())));
      }
    }
  }
}
