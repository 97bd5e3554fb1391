void main() {
  final counts = <int, int>{};
  var key = 1;
  for (var i = 0; i < 500000; i++) {
    key = (key * 31 + 7) % 4999;
    final count = counts[key];
    counts[key] = count == null ? 1 : count + 1;
  }
  var sum = 0;
  for (final count in counts.values) {
    sum = sum + count * count;
  }
  print(sum);
}
