// Where an async body suspends, and what it keeps meanwhile.
import 'dart:async';

import '../support/scenes.dart';

T noted<T>(T value) {
  log(value);
  return value;
}

Future<int> nest(int depth) async => depth == 0 ? await 0 : await nest(depth - 1) + 1;

Future<T> identity<T>(T value) async => await value;

Future<String> unwinding(int way) async {
  for (var i = 0; i < 2; i++) {
    try {
      try {
        if (way == 0) return await noted('returned');
        if (way == 1) break;
        if (way == 2) continue;
        await Future<void>.error('bad');
      } on String {
        log(await 'caught');
        rethrow;
      }
    } finally {
      log(await 'finally');
    }
  }
  return 'ended';
}

Future<void> main() async {
  await scene('nested', () => show(nest(3)));
  for (var way = 0; way < 4; way++) {
    await scene('unwinding $way', () => show(unwinding(way)));
  }
  await scene('operands keep their values', () async {
    var x = 1;
    scheduleMicrotask(() => x = 10);
    log([x, await noted(2), x, x += await noted(3), '$x${await x}']);
    log(noted(false) && await noted(true) || await noted(true));
    log((noted<int?>(null) ?? await noted(4), named: await noted(5)));
  });
  await scene('two bodies in turn', () {
    for (final name in ['a', 'b']) {
      () async {
        for (var i = 0; i < 2; i++) {
          log('$name$i');
          await (i == 0 ? null : Future.value());
        }
      }();
    }
  });
  await scene('closures of an iteration', () async {
    final closures = [for (var i = 0; i < 3; i += await 1) () => i];
    log([for (final closure in closures) closure()]);
  });
  await scene('a future as a value', () async {
    log(await identity<Future<int>>(Future.value(1)).then((_) => 'done'));
    final Object boxed = Future<Object?>.value(null);
    log(await boxed is Future);
    log(await Future<Future<int>>.value(Future<int>.value(1)) is Future);
  });
  await scene('a switch and a pattern', () async {
    switch (await (1, 'a')) {
      case (final n, _) when await noted(n > 1):
        log('big');
      case (_, final text):
        log(await text);
    }
  });
  await scene('late with an await', () async {
    late final int value;
    value = await noted(1);
    log(value);
  });
}
