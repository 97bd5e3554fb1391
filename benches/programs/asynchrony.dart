Future<int> step(int n) async {
  await null;
  return n % 3;
}

void main() async {
  var sum = 0;
  for (var i = 0; i < 100000; i++) {
    sum = sum + await step(i);
  }
  print(sum);
}
