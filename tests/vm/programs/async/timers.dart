// Timers against microtasks. No order here depends on how fast the machine is.
import 'dart:async';

import '../support/scenes.dart';

Future<void> sleep(int milliseconds) => Future.delayed(Duration(milliseconds: milliseconds));

Future<void> main() async {
  await scene('microtasks run between timers', () {
    Timer.run(() {
      log('a');
      scheduleMicrotask(() => log('after a'));
      Timer.run(() => log('from a'));
    });
    Future(() => log('b')).then((_) => log('after b'));
    Timer(const Duration(seconds: -1), () => log('negative'));
    Future.microtask(() => log('microtask'));
  });
  await scene('cancelled', () {
    late Timer second;
    final first = Timer(Duration.zero, () => second.cancel());
    second = Timer(Duration.zero, () => log('never'));
    Timer.run(() => log('${first.isActive} ${second.isActive} ${first.tick}'));
    log('${first.isActive} ${first.tick}');
  });
  await scene('periodic without a period', () {
    var count = 0;
    Timer.periodic(Duration.zero, (timer) {
      log('${timer.isActive} ${timer.tick}');
      Timer.run(() => log('between'));
      if (++count == 2) timer.cancel();
    });
  });
  await scene('timeouts', () {
    final never = Completer<int>().future;
    show(never.timeout(Duration.zero));
    show(never.timeout(Duration.zero, onTimeout: () => 1));
    watch(StreamController<int>().stream.timeout(Duration.zero, onTimeout: (sink) => sink..add(2)..close()));
  });

  final slow = sleep(1000).then((_) => print('slow'));
  sleep(1).then((_) => print('fast'));
  sleep(1).then((_) => print('as fast, but later'));
  await slow;
  print(await Stream.periodic(const Duration(milliseconds: 2), (i) => i * i).take(3).toList());
  sleep(5).then((_) => print('after main'));
}
