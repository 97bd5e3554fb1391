void main() {
  final date = RegExp(r'(?<year>\d{4})-(\d\d)(?:-(?<day>\d\d))?');
  for (final match in date.allMatches('on 2024-03-09 and 1999-12')) {
    print([match.start, match.end, match.groups([0, 1, 2, 3]), match.namedGroup('day'), match.groupNames]);
  }
  print([date.matchAsPrefix('x2024-03'), date.matchAsPrefix('x2024-03', 1)?[0], RegExp('').matchAsPrefix('a')?.end]);
  print([RegExp(r'(a)\1').matchAsPrefix('baa'), RegExp(r'(a)\1').matchAsPrefix('baa', 1)?[0]]);
  print([for (final unicode in [false, true]) RegExp('^.\$', unicode: unicode).hasMatch('😀')]);
  print([RegExp('^b', multiLine: true).hasMatch('a\nb'), RegExp('a.b', dotAll: true).hasMatch('a\nb')]);
  print('Ab aB'.replaceAllMapped(RegExp(r'(?<=a)b|[(]', caseSensitive: false), (it) => '<${it[0]}>'));
  print(['a1b22c'.split(RegExp(r'\d+')), RegExp('a', multiLine: true, caseSensitive: false), RegExp('a') == RegExp('a')]);
  try {
    RegExp('(');
  } on FormatException {
    print('malformed');
  }
}
