class Square:
    def __init__(self, side: int) -> None:
        self.side = side

    def area(self) -> int:
        return self.side * self.side


class Rectangle:
    def __init__(self, width: int, height: int) -> None:
        self.width = width
        self.height = height

    def area(self) -> int:
        return self.width * self.height


def main() -> None:
    total = 0
    for i in range(1000000):
        shape = Square(i % 7) if i % 2 == 0 else Rectangle(i % 5, 3)
        total = total + shape.area()
    print(total)


main()
