void main() {
  final numbers = <int>[];
  for (var i = 0; i < 2000; i++) {
    numbers.add(i);
  }
  var sum = 0;
  for (var round = 0; round < 1000; round++) {
    for (var i = 1; i < numbers.length; i++) {
      numbers[i] = (numbers[i] + numbers[i - 1]) % 1009;
    }
    for (final number in numbers) {
      sum = sum + number;
    }
  }
  print(sum);
}
