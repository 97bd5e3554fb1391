// Which of several wrong arguments of a dynamic call is reported.
import '../support/rows.dart';

class Box<T> {
  void put(T first, int second, covariant String third, {bool fourth = false}) {}
}

void main() {
  final box = opaque(Box<int>()), put = opaque(Box<int>().put);
  rows([
    () => box.put('a', 'b', 3),
    () => box.put('a', 2, 3),
    () => box.put(1, 2, 3, fourth: 4),
    () => put('a', 'b', 3),
    () => put('a', 2, 3),
    () => put(1, 2, 3, fourth: 4),
  ]);
}
