// What these errors call the index has changed between SDKs.
import 'dart:typed_data';

import '../support/rows.dart';

void main() => rows([
  () => [1][opaque(2)],
  () => [1][opaque(2)] = 1,
  () => List.filled(1, 0)[opaque(2)],
  () => 'a'[opaque(2)],
  () => 'a'.codeUnitAt(opaque(2)),
  () => '\u0100'.codeUnitAt(opaque(2)),
  () => Uint8List(1)[opaque(2)],
  () => Uint8List(1)[opaque(2)] = 1,
]);
