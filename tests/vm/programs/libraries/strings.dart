import '../support/rows.dart';

void main() {
  for (final text in ['', ' a,b,,c ', 'ÄßǅΣ', '\u{1F600}x', '\u{FEFF}\u{85}a\t']) {
    print([text.length, text.runes.toList(), text.split(','), text.split('').length, text.trim().codeUnits]);
    print([text.toUpperCase(), text.toLowerCase(), text.padLeft(6, 'xy'), text * 2, text.compareTo('a')]);
    print([text.indexOf(','), text.lastIndexOf(''), text.replaceAll('', '-').length, text.replaceFirst(',', ';')]);
  }
  rows([
    () => 'banana'.replaceAllMapped('an', (match) => '${match.start}${match[0]}'),
    () => 'a b'.splitMapJoin(' ', onMatch: (_) => '_', onNonMatch: (part) => '<$part>'),
    () => ['abc'.replaceRange(1, 2, 'xx'), 'abc'.startsWith('b', 1), 'abc'.contains('a', 1)],
    () => 'aaa'.allMatches('aaaaaaa').map((match) => match.end),
    () => 'abc'.indexOf('a', 4),
    () => String.fromCharCodes([0x61, 0x1F600, 0x62], 1).codeUnits,
    () => String.fromCharCode(0x110000),
    () => StringBuffer(1)..writeAll([2, null], '+')..writeCharCode(33)..writeln(),
    () => [#a, #a.b, #+, const Symbol('x='), Error.safeToString('"\n\u0001')],
    () => [List<int?>, Map<String, void Function(int, {bool a})>, (<T extends num>(T x) => x).runtimeType],
  ]);
}
