abstract class Shape {
  int area();
}

class Square extends Shape {
  final int side;
  Square(this.side);

  @override
  int area() => side * side;
}

class Rectangle extends Shape {
  final int width;
  final int height;
  Rectangle(this.width, this.height);

  @override
  int area() => width * height;
}

void main() {
  var sum = 0;
  for (var i = 0; i < 1000000; i++) {
    final shape = i % 2 == 0 ? Square(i % 7) : Rectangle(i % 5, 3);
    sum = sum + shape.area();
  }
  print(sum);
}
