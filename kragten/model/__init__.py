"""The measurement model: text, one expression tree, and what is made from the tree."""

import sys

from ..basics import limits

# Every walk of a tree is recursive, and one level of brackets can cost a dozen frames.
sys.setrecursionlimit(max(sys.getrecursionlimit(), 30 * limits.NESTING))
