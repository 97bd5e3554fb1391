import 'dart:convert';
import 'dart:typed_data';

void main() {
  final bytes = Uint8List.fromList([for (var i = 0; i < 32; i++) i * 37]);
  final buffer = bytes.buffer;
  print([buffer.asInt8List(3, 4), buffer.asInt16List(2, 2), buffer.asUint32List(4, 2), buffer.asInt64List(8, 1)]);
  print([buffer.asFloat32List(0, 2), buffer.asFloat64List(8, 1), buffer.asByteData(1).getInt32(1)]);
  print(bytes..setRange(1, 9, bytes));
  print(Uint8ClampedList(3)..setRange(0, 3, Int8List.fromList([-5, 5, 127])));
  print(Int16List(2)..setRange(0, 2, Uint16List.fromList([65535, 1])));
  print((ByteData(8)..setFloat32(1, 0.1, Endian.little)).buffer.asUint8List());
  final a = Float32x4(1, -2.5, 0.1, 4), b = Float32x4.splat(2);
  print([a + b, a / b, -a, a.abs().sqrt(), a.min(b), a.shuffle(Float32x4.wzyx), a.withY(9), a.signMask]);
  print([a.lessThan(b), a.lessThan(b).select(a, b), Int32x4.fromFloat32x4Bits(a), Int32x4(1, -1, 1 << 31, 0) + Int32x4(1, 1, 1, 1)]);
  print([Float64x2.fromFloat32x4(a).scale(3), Float32x4List.fromList([a, b])[1], Int32x4List(1).length]);
  print([utf8.encode('aé€😀'), utf8.decode([0xE2, 0x82, 0xAC, 0xFF], allowMalformed: true), base64.encode(bytes)]);
  print(jsonEncode(jsonDecode('{"a": [1.5e300, -0.25, 12345678901234567890, "\\u20ac"], "b": null}')));
}
