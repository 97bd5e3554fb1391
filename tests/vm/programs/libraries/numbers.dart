import 'dart:math';

import '../support/rows.dart';

const integers = [0, 1, -7, 255, 9007199254740993, 9223372036854775807, -9223372036854775808];
const doubles = [0.0, -0.0, 0.1, -2.5, 1e21, 1.5e-7, 123456.789, double.maxFinite, double.nan, double.infinity];

void main() {
  for (final a in integers) {
    print([-a, ~a, a.abs(), a.sign, a.bitLength, a.toDouble(), a.toRadixString(36), a.toSigned(8), a.toUnsigned(8)]);
    for (final b in [-3, 2, 64]) {
      print([a + b, a * b, a / b, a ~/ b, a % b, a.remainder(b), a & b, a << b.abs(), a >> b.abs(), a >>> b.abs()]);
    }
  }
  for (final a in doubles) {
    print([a, a.sign, a.isNegative, a % 2, a.remainder(2), a.roundToDouble(), a.compareTo(0), min(a, 0), max(a, 0)]);
    print([a.toStringAsFixed(2), a.toStringAsExponential(2), a.toStringAsPrecision(3), a.clamp(-1, 1)]);
    row(() => [a.round(), a.floor(), a.ceil(), a.truncate(), a ~/ 2]);
  }
  for (final text in ['12', ' -0x1F ', '+1.', '.5e1', '1e400', '9223372036854775808', 'NaN', '1_0', '']) {
    print([int.tryParse(text), double.tryParse(text), num.tryParse(text)]);
  }
  rows([
    () => [opaque(1) == 1.0, identical(opaque(0.0), -0.0), identical(opaque(double.nan), double.nan)],
    () => [pow(2, 62), pow(2, 64), pow(2, -1), pow(-8, 0.5), sqrt(2), 12.gcd(18), 3.modPow(5, 7), 3.modInverse(7)],
    () => [Random(1).nextInt(1000), Random(2).nextDouble(), Random(3).nextBool()],
    () => 1.clamp(2, 0),
    () => 1.toStringAsFixed(21),
    () => [const Duration(hours: -25, microseconds: 1), const Duration(seconds: 90) * 1.5],
    () => [DateTime.utc(2020, 14, 31, 25), DateTime.utc(2000, 3).subtract(const Duration(days: 1)).weekday],
    () {
      final noon = DateTime.utc(2020, 5, 6, 12);
      return [identical(noon, noon.toUtc()), noon.toIso8601String()];
    },
  ]);
}
