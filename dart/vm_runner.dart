// The VM's side of `lockstep fuzz --vm`: a worker that runs each program in an isolate of its own.
// A request is the path of a .dill file, and `true` if asserts are to run.
import 'dart:io';
import 'dart:isolate';

Future<void> run(String path, {required bool enableAsserts}) async {
  // The port gets an uncaught error with its stack trace, or null when the isolate exits.
  final ending = ReceivePort();
  await Isolate.spawnUri(Uri.file(path), [], null,
      checked: enableAsserts, onError: ending.sendPort, onExit: ending.sendPort);
  await for (final Object? message in ending) {
    if (message is! List<Object?>) break;
    print('lockstep: uncaught\n${message.first}');
  }
}

Future<void> main() async {
  print('lockstep: ready');
  for (String? path; (path = stdin.readLineSync()) != null;) {
    try {
      await run(path!, enableAsserts: stdin.readLineSync() == 'true');
      print('lockstep: done');
    } catch (error) {
      print('$error\nlockstep: failed');
    }
  }
}
