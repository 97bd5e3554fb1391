def main() -> None:
    counts: dict[int, int] = {}
    key = 1
    for _ in range(500000):
        key = (key * 31 + 7) % 4999
        count = counts.get(key)
        counts[key] = 1 if count is None else count + 1
    total = 0
    for count in counts.values():
        total = total + count * count
    print(total)


main()
