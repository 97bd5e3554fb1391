class Failure {
  final int code;
  Failure(this.code);
}

void fail(int depth) {
  if (depth == 0) throw Failure(1);
  fail(depth - 1);
}

void main() {
  var sum = 0;
  for (var i = 0; i < 300000; i++) {
    try {
      fail(3);
    } on Failure catch (e) {
      sum = sum + e.code;
    } finally {
      sum = sum + 1;
    }
  }
  print(sum);
}
