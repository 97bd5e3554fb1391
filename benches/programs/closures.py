from collections.abc import Callable


def counter(step: int) -> Callable[[], int]:
    count = 0

    def advance() -> int:
        nonlocal count
        count = count + step
        return count

    return advance


def main() -> None:
    total = 0
    for i in range(500000):
        advance = counter(i % 10)
        total = total + advance() + advance() + advance()
    print(total)


main()
