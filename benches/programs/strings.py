def main() -> None:
    total = 0
    for i in range(200000):
        line = f"item {i}: {i % 97} left"
        name = line[0 : line.index(":")]
        if name.endswith("7"):
            total = total + len(name.upper())
        for k in range(5, len(name)):
            total = total + ord(name[k])
    print(total)


main()
