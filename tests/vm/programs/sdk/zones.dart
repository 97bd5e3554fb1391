import 'dart:async';
import 'dart:io';

Future<void> main() async {
  final hooks = ZoneSpecification(
    print: (self, parent, zone, line) => parent.print(zone, '[${zone[#name]}] $line'),
    scheduleMicrotask: (self, parent, zone, task) {
      parent.print(zone, 'scheduled');
      parent.scheduleMicrotask(zone, task);
    },
  );
  await runZoned(() async {
    print('before');
    await null;
    print('after');
  }, zoneValues: {#name: 'inner'}, zoneSpecification: hooks);
  runZonedGuarded(() {
    Timer.run(() => throw 'from a timer');
    Future<void>.error('from a future');
  }, (error, trace) => print('caught $error'));
  await Future<void>.delayed(const Duration(milliseconds: 50));
  final watch = Stopwatch()..start();
  while (watch.elapsedMilliseconds < 2) {}
  stdout.write('no line yet, ');
  print('now one');
  await stdout.flush();
  exitCode = 4;
}
