/// Turns a pass on package:kernel into a worker for `lockstep fuzz --command CMD --worker`.
library;

import 'dart:async';
import 'dart:io';
import 'dart:typed_data';

import 'package:kernel/binary/ast_from_binary.dart';
import 'package:kernel/kernel.dart';

final String platformFile = Platform.environment['LOCKSTEP_PLATFORM']!;

/// The `dart:` libraries, for `CoreTypes` and the like. All programs share them, so leave them as they are.
final Component platform = loadComponentFromBinary(platformFile);

/// Runs [pass] on each program. Its component has the program's own libraries, which refer to [platform].
Future<void> serve(void Function(Component) pass) {
  final CanonicalName root = platform.root;
  final Set<CanonicalName> ofPlatform = root.children.toSet();
  return serveBytes((Uint8List input) {
    // The last program had libraries of the same names.
    for (final CanonicalName library in root.children.toSet().difference(ofPlatform)) {
      root.removeChild(library.name);
    }
    final Component component = Component(nameRoot: root);
    BinaryBuilder(input, disableLazyReading: true).readComponent(component);
    pass(component);
    return writeComponentToBytes(component);
  });
}

/// Runs [transform] on the `.dill` file of each program, which lacks the platform.
Future<void> serveBytes(FutureOr<List<int>> Function(Uint8List) transform) async {
  print('lockstep: ready');
  for (String? input; (input = stdin.readLineSync()) != null;) {
    final File output = File(stdin.readLineSync()!);
    try {
      output.writeAsBytesSync(await transform(File(input!).readAsBytesSync()));
      print('lockstep: done');
    } catch (error, trace) {
      print('$error\n${trace}lockstep: failed');
    }
  }
}
