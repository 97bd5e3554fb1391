// Which of two wrong arguments of a dynamic call is reported.
import '../support/rows.dart';

class Box<T> {
  void generic(T first, int second, {bool third = false}) {}
  void declared(covariant int first, int second) {}
  void named({int? z, String? a}) {}
  void bounded<S extends T, U extends num>(int first) {}
}

void main() {
  final box = opaque(Box<int>()), tearOff = opaque(Box<int>().generic);
  rows([
    () => box.generic('a', 'b'),
    () => box.generic('a', 2),
    () => box.generic('a', 2, third: 3),
    () => box.declared('a', 'b'),
    () => tearOff('a', 'b'),
    () => tearOff('a', 2),
    () => box.named(z: 'z', a: 1),
    () => opaque(box.named)(z: 'z', a: 1),
    () => box.bounded<String, int>(1.5),
    () => box.bounded<String, String>(1),
    () => opaque(box.bounded)<String, int>(1.5),
  ]);
}
