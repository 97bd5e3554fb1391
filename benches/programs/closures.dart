int Function() counter(int step) {
  var count = 0;
  return () => count = count + step;
}

void main() {
  var sum = 0;
  for (var i = 0; i < 500000; i++) {
    final next = counter(i % 10);
    sum = sum + next() + next() + next();
  }
  print(sum);
}
