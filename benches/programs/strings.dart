void main() {
  var sum = 0;
  for (var i = 0; i < 200000; i++) {
    final line = 'item $i: ${i % 97} left';
    final name = line.substring(0, line.indexOf(':'));
    if (name.endsWith('7')) sum = sum + name.toUpperCase().length;
    for (var k = 5; k < name.length; k++) {
      sum = sum + name.codeUnitAt(k);
    }
  }
  print(sum);
}
