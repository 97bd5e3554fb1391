// Every letter's other case. The gaps are blocks of Unicode without one.
const blocks = [(0, 0x600), (0x1000, 0x1400), (0x1C00, 0x2E00), (0xA600, 0xAC00), (0xFB00, 0x10600), (0x1E900, 0x1E950)];

void main() {
  for (final (start, end) in blocks) {
    for (var code = start; code < end; code++) {
      final text = String.fromCharCode(code);
      final cases = text.toUpperCase() + text.toLowerCase();
      if (cases != text + text) print('$code ${cases.runes.toList()}');
    }
  }
}
