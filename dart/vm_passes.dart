// The SDK's verifier and the VM's own passes, as workers. It fits the packages of Dart 3.7.
// usage: vm_passes.dart verify|modular|whole
import 'dart:io';
import 'dart:typed_data';

import 'package:kernel/binary/ast_from_binary.dart';
import 'package:kernel/class_hierarchy.dart';
import 'package:kernel/core_types.dart';
import 'package:kernel/kernel.dart';
import 'package:kernel/target/targets.dart';
import 'package:kernel/verifier.dart';
import 'package:vm/kernel_front_end.dart' as vm;
import 'package:vm/modular/target/vm.dart';

import 'lockstep_worker.dart';

/// A target remembers the classes of the first platform that it sees.
Target get target => VmTarget(TargetFlags(supportMirrors: false));

class ThrowingReporter extends DiagnosticReporter<Object, Object> {
  @override
  void report(Object message, int charOffset, int length, Uri? fileUri, {List<Object>? context}) =>
      throw StateError('$message');
}

Component withPlatform(Component program) =>
    Component(nameRoot: program.root, libraries: [...platform.libraries, ...program.libraries]);

void verify(Component program) =>
    verifyComponent(target, VerificationStage.afterModularTransformations, withPlatform(program), skipPlatform: true);

void lower(Component linked) {
  final CoreTypes coreTypes = CoreTypes(linked);
  final List<Library> own = linked.libraries.where((library) => !library.importUri.isScheme('dart')).toList();
  target.performModularTransformationsOnLibraries(
      linked, coreTypes, ClassHierarchy(linked, coreTypes), own, {}, ThrowingReporter(), null);
}

/// Tree shaking changes the platform, so each program gets one of its own, and takes it along.
Future<List<int>> buildForRelease(Uint8List program) async {
  final Component linked = loadComponentFromBytes(File(platformFile).readAsBytesSync());
  linked.setMainMethodAndMode(null, true, linked.mode);
  BinaryBuilder(program).readComponent(linked);
  lower(linked);
  final arguments = vm.KernelCompilationArguments(
      aot: true, enableAsserts: false, useGlobalTypeFlowAnalysis: true, treeShakeWriteOnlyFields: true);
  await vm.runGlobalTransformations(target, linked, vm.ErrorDetector(), arguments);
  linked.uriToSource.clear();
  return writeComponentToBytes(linked);
}

Future<void> main(List<String> arguments) => switch (arguments) {
      ['verify'] => serve(verify),
      ['modular'] => serve((program) => lower(withPlatform(program))),
      ['whole'] => serveBytes(buildForRelease),
      _ => throw ArgumentError('expected verify, modular or whole'),
    };
