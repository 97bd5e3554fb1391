// Many of these lie halfway between their two shortest spellings.
void main() {
  for (var scale = 1.0; scale > 1e-10; scale /= 2) {
    for (final whole in [1, -3, 5, 1000001, (1 << 40) + 1, (1 << 50) + 3, (1 << 52) + 1, (1 << 52) + 3]) {
      print('${whole * scale} ${(whole * scale).toStringAsExponential()}');
    }
  }
}
