// Shows the order of asynchronous events, and how many microtasks lie between them.
import 'dart:async';

final _events = <String>[];
var _ticks = 0;
var _shownTicks = 0;

/// Notes an event, after the number of the microtask round that it falls in.
void log(Object? event) {
  if (_shownTicks != _ticks) _events.add('t${_shownTicks = _ticks}');
  _events.add('$event');
}

void _tick() {
  if (++_ticks < 60) scheduleMicrotask(_tick);
}

/// Runs [body] until the event loop has been idle, and prints a line of its events.
Future<void> scene(String name, void Function() body) async {
  _ticks = _shownTicks = 0;
  scheduleMicrotask(_tick);
  try {
    body();
  } catch (error) {
    log('threw:$error');
  }
  log('|');
  for (var turn = 0; turn < 5; turn++) {
    await nextTurn();
  }
  print('$name: ${_events.join(' ')}');
  _events.clear();
}

Future<void> nextTurn() => Future<void>.delayed(Duration.zero);

void show(Future<Object?> future, [String tag = '']) {
  future.then((value) => log('$tag=$value'), onError: (Object error) => log('$tag!$error'));
}

StreamSubscription<T> watch<T>(Stream<T> stream, [String tag = '']) => stream.listen(
    (value) => log('$tag=$value'),
    onError: (Object error) => log('$tag!$error'),
    onDone: () => log('${tag}done'));
