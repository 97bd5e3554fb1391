// Surrogates and escapes, which mean one thing with `unicode` and another without.
const patterns = [
  r'\ud83d\ude00', r'\ud83d\ude00+', r'[\ud83d\ude00]', r'\\ud83d', r'\ude00', '.', '😀+', //
  r'\u{2}', r'\u{1f600}', r'[\u{61}]', r'\b+', r'\B?', r'[\b+]', r'\\b+',
];

String span(Match? match) => '${match?.start}..${match?.end}';

void main() {
  const text = '😀\ude00uu{a+\\bb\\ud83d';
  for (final source in patterns) {
    for (final unicode in [false, true]) {
      try {
        final pattern = RegExp(source, unicode: unicode);
        print([source, pattern.allMatches(text).map(span).join(' '), span(pattern.matchAsPrefix(text, 1))]);
      } on FormatException {
        print('$source is malformed');
      }
    }
  }
}
