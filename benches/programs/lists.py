def main() -> None:
    numbers = list(range(2000))
    total = 0
    for _ in range(1000):
        for i in range(1, len(numbers)):
            numbers[i] = (numbers[i] + numbers[i - 1]) % 1009
        for number in numbers:
            total = total + number
    print(total)


main()
