// Every way to make a future, through every way to use one.
import 'dart:async';

import '../support/scenes.dart';

class Foreign implements Future<int> {
  final Future<int> inner = Future.value(1);
  Future<R> then<R>(FutureOr<R> Function(int) onValue, {Function? onError}) {
    log('then');
    return inner.then(onValue, onError: onError);
  }

  Future<int> catchError(Function onError, {bool Function(Object)? test}) => inner.catchError(onError);
  Future<int> whenComplete(FutureOr<void> Function() action) => inner.whenComplete(action);
  Future<int> timeout(Duration limit, {FutureOr<int> Function()? onTimeout}) => inner;
  Stream<int> asStream() => inner.asStream();
}

Future<int> completedBy(Completer<int> completer, FutureOr<int> Function() value) {
  scheduleMicrotask(() => completer.complete(value()));
  return completer.future;
}

final makers = <String, Future<int> Function()>{
  'value': () => Future.value(1),
  'value of a future': () => Future.value(Future.value(1)),
  'value of a complete future': () => Future.value(Future.sync(() => 1)),
  'sync': () => Future.sync(() => 1),
  'sync throwing': () => Future.sync(() => throw 'bad'),
  'error': () => Future.error('bad'),
  'microtask': () => Future.microtask(() => 1),
  'microtask of a future': () => Future.microtask(() => Future.value(1)),
  'microtask throwing': () => Future.microtask(() => throw 'bad'),
  'timer': () => Future(() => 1),
  'completer': () => completedBy(Completer(), () => 1),
  'sync completer': () => completedBy(Completer.sync(), () => 1),
  'completer of a future': () => completedBy(Completer(), () => Future.value(1)),
  'completer of a complete future': () => completedBy(Completer(), () => Future.sync(() => 1)),
  'sync completer of a complete future': () => completedBy(Completer.sync(), () => Future.sync(() => 1)),
  'completer of an error': () => completedBy(Completer(), () => Future.error('bad')),
  'async': () async => 1,
  'async throwing': () async => throw 'bad',
  'async after an await': () async => await 1,
  'async throwing after an await': () async => throw await 'bad',
  'async of a future': () async => Future.value(1),
  'async of a complete future': () async => Future.sync(() => 1),
  'async of a future after an await': () async => Future.sync(await () => 1),
  'foreign': Foreign.new,
};

final uses = <String, Future<Object?> Function(Future<int> Function())>{
  'alone': (make) => make(),
  'then': (make) => make().then((value) => value + 1),
  'from then': (make) => Future.value(0).then((_) => make()),
  'catchError': (make) => make().catchError((_) => 0),
  'catchError untaken': (make) => make().catchError((_) => 0, test: (_) => false),
  'from catchError': (make) => Future<int>.error('first').catchError((_) => make()),
  'onError': (make) => make().onError<String>((error, _) => error.length),
  'whenComplete': (make) => make().whenComplete(() => log('complete')),
  'from whenComplete': (make) => Future.value(0).whenComplete(make),
  'await': (make) async => await make(),
  'return': (make) async => make(),
  'finally': (make) async {
    try {
      return await make();
    } finally {
      log(await 'finally');
    }
  },
  'two listeners': (make) {
    final future = make();
    show(future.then((value) => value), 'first');
    return future;
  },
  'listeners on both sides of a chain': (make) {
    final (outer, inner) = (Completer<int>(), make());
    show(outer.future, 'outer');
    show(inner, 'inner');
    outer.complete(inner);
    return outer.future;
  },
  'wait': (make) => Future.wait([make(), Future.value(2)], cleanUp: log),
  'eager wait': (make) => Future.wait([make(), Future(() => 2)], eagerError: true),
  'any': (make) => Future.any([make(), Future.microtask(() => 2)]),
  'forEach': (make) => Future.forEach([1, 2], (_) => make()),
  'doWhile': (make) => Future.doWhile(() => make().then((_) => false)),
  'record wait': (make) => (make(), Future.value(2)).wait,
  'list wait': (make) => [make(), Future.value(2)].wait,
  'timeout': (make) => make().timeout(const Duration(hours: 1)),
  'asStream': (make) => make().asStream().toList(),
};

Future<void> main() async {
  for (final MapEntry(key: maker, value: make) in makers.entries) {
    for (final MapEntry(key: name, value: use) in uses.entries) {
      await scene('$maker, $name', () => show(use(make)));
    }
  }
  await scene('nothing to wait for', () {
    show(Future.wait<int>([]), 'wait');
    show(<Future<int>>[].wait, 'list');
    show(Future.forEach([], (_) {}), 'forEach');
  });
  await scene('several errors', () => show([Future<int>.error('a'), Future<int>.error('b')].wait));
  await scene('completed twice', () => Completer<int>()..complete(1)..complete(2));
  await scene('completed with itself', () {
    final completer = Completer<Object?>();
    completer.future.then(log, onError: (Object error) => log(error is ArgumentError));
    completer.complete(completer.future);
  });
  await scene('ignored', () => Future<int>.error('bad').ignore());
  await scene('a handler of the wrong type', () => show(Future<int>.error('bad').catchError(opaqueHandler)));
  await scene('no handler', () => Future.value(1).then(log, onError: () {}));
}

dynamic opaqueHandler(Object error) => 'text';
