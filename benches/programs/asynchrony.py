import asyncio


async def step(n: int) -> int:
    await asyncio.sleep(0)
    return n % 3


async def main() -> None:
    total = 0
    for i in range(100000):
        total = total + await step(i)
    print(total)


asyncio.run(main())
