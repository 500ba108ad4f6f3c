"""The loop of words.smm."""
import sys


def main():
    counts = {}
    for line in sys.stdin:
        for word in line.split():
            counts[word] = counts.get(word, 0) + 1
    print(f"({len(counts)} {max(counts.values())})")


main()
