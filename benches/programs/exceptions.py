class Failure(Exception):
    def __init__(self, code: int) -> None:
        self.code = code


def fail(depth: int) -> None:
    if depth == 0:
        raise Failure(1)
    fail(depth - 1)


def main() -> None:
    total = 0
    for _ in range(300000):
        try:
            fail(3)
        except Failure as failure:
            total = total + failure.code
        finally:
            total = total + 1
    print(total)


main()
