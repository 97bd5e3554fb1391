// Every future that is made from a stream, on every kind of source.
import 'dart:async';

import '../support/scenes.dart';
import '../support/streams.dart';

final results = <String, Future<Object?> Function(Stream<int>)>{
  'first': (stream) => stream.first,
  'last': (stream) => stream.last,
  'single': (stream) => stream.single,
  'length': (stream) => stream.length,
  'isEmpty': (stream) => stream.isEmpty,
  'toList': (stream) => stream.toList(),
  'toSet': (stream) => stream.toSet(),
  'join': (stream) => stream.join('+'),
  'drain': (stream) => stream.drain('drained'),
  'fold': (stream) => stream.fold<int>(0, (sum, value) => sum + value),
  'reduce': (stream) => stream.reduce((sum, value) => sum + value),
  'forEach': (stream) => stream.forEach((value) => value == 2 ? throw 'two' : log(value)),
  'any': (stream) => stream.any((value) => value == 2),
  'every': (stream) => stream.every((value) => value == 1),
  'contains': (stream) => stream.contains(2),
  'firstWhere': (stream) => stream.firstWhere((value) => value == 2, orElse: () => 0),
  'lastWhere': (stream) => stream.lastWhere((value) => value < 3),
  'singleWhere': (stream) => stream.singleWhere((value) => value.isOdd),
  'elementAt': (stream) => stream.elementAt(2),
  'asFuture': (stream) => stream.listen(log).asFuture('end'),
  'pipe': (stream) {
    final controller = StreamController<int>();
    watch(controller.stream);
    return stream.pipe(controller);
  },
  'iterator': (stream) async {
    final iterator = StreamIterator(stream);
    if (await iterator.moveNext()) log(iterator.current);
    await nextTurn();
    log(await iterator.moveNext());
    await iterator.cancel();
    return iterator.moveNext();
  },
};

Future<void> main() async {
  for (final source in sources.entries) {
    for (final result in results.entries) {
      await scene('${source.key}, ${result.key}', () => show(result.value(source.value())));
    }
  }
}
