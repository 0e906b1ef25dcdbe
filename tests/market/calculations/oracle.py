import math
from fractions import Fraction


def shared(total, weights):
    """Largest remainder, as slowly and plainly as it can be done."""
    if not sum(weights):
        return [0] * len(weights)
    exact = [Fraction(abs(total) * weight, sum(weights)) for weight in weights]
    shares = [math.floor(each) for each in exact]
    for index in sorted(range(len(exact)), key=lambda index: shares[index] - exact[index])[: abs(total) - sum(shares)]:
        shares[index] += 1
    return [each if total > 0 else -each for each in shares]
