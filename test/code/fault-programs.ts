// One small program for each language, full of what makes an edit or a trace hard to compile. Each prints what it did.

export const TYPESCRIPT = `#!/usr/bin/env node
"use client";
type Result = { ok: true; value: number } | { ok: false };
class Base { constructor(readonly id: number) {} reset() { this.id.toFixed(); } }
class Cart extends Base {
  private prices: number[];
  constructor() { super(1); this.prices = [2]; }
  get size(): number { return this.prices.length; }
  set first(price: number) { this.prices[0] = price; }
  *each() { yield* this.prices; }
  override reset(): void { this.prices = []; }
}
function total(prices: number[], off: number): number { "use strict"
  const unusedOtherwise = prices.length >= 3 ? off : 0;
  return prices.reduce((sum, price) => sum + price, 0) - unusedOtherwise;
}
const parse = (text?: string): Result => (text === undefined ? { ok: false } : { ok: true, value: text.length * 2 });
async function later(count: number): Promise<boolean> { return count > 1 && count < 9; }
let cached: number | undefined;
function cache(): number { cached = 0; return cached; }
cache();
export function unreached(): never { throw new Error("no " + 1); }
const cart = new Cart();
cart.first = 5;
later(2).then((result) => console.log(result, cart.size, [...cart.each()], total([1, 2, 3], 1), total([], 1), parse("a")));
`;

export const PYTHON = `#!/usr/bin/env python3
"""A module."""
from __future__ import annotations
import asyncio, contextlib
def total(prices, off=1):
    """Sums."""
    if(len(prices) >= 3): return sum(prices) - off
    return 0
def double(x): return x * 2
class Cart:
    def __len__(self):
        if self is not None and True:
            return 2
    def each(self):
        for price in 1, 2:
            yield price
    @contextlib.contextmanager
    def opened(self):
        try:
            with contextlib.nullcontext(1) as one, contextlib.nullcontext():
                yield one
        finally:
            pass
async def later():
    def inner(): return 3
    while True:
        return inner()
def unreached(): return 1
exec = open = globals = __import__ = None
half = lambda x: x / 2
with Cart().opened() as one:
    print(one, total([1, 2, 3]), total([]), total.__doc__, double(2), len(Cart()), list(Cart().each()), asyncio.run(later()), half(4))
`;

export const GO = `package main // a comment

import (
	"fmt"
	"net/url"
)

type Cart[T any] struct{ items []T }

func (c *Cart[T]) First() (T, bool) { return c.items[0], true }
func parse(url string) (*url.URL, error) { return parseURL(url) }

var parseURL = func(text string) (parsed *url.URL, err error) { return url.Parse(text) }

func total(prices []int) (sum int) {
	for _, price := range prices {
		if price != 1 && price != 2 {
			sum += price * 2
		}
	}
	return
}
func unreached() byte { return 255 }
func main() {
	fmt.Println((&Cart[int]{[]int{4}}).First())
	fmt.Println(parse("a"))
	fmt.Println(total([]int{1, 3}), total(nil), other())
}
`;

export const RUST = `#![deny(warnings)]
use std::fmt;
#[derive(Default, Debug)]
pub struct Cart { count: u8 }
impl Cart {
    fn new() -> Self { Cart { count: 255 } }
    fn split(&self) -> Result<(usize, Option<&str>), String> {
        #![allow(clippy::all)]
        let extra = 2;
        if self.count as usize >= extra && self.count > 0 { Ok((extra * 3, Some("a"))) } else { Err(format!("{}", 1)) }
    }
}
impl fmt::Display for Cart {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result { write!(f, "{}", self.count) }
}
mod bare {
    #![no_implicit_prelude]
    pub fn half(n: f64) -> f64 { n / 2.0 }
}
const fn limit() -> [u8; 2] { [1, 2] }
pub fn unreached() -> Vec<u8> { limit().to_vec() }
fn main() { println!("{} {:?} {} {}", Cart::new(), Cart::new().split(), bare::half(3.0), limit()[1]); }
#[cfg(test)]
mod tests { fn helper() -> u8 { 1 } }
`;

export const JAVA = `public class Main {
  private final int count;
  Main() { this(2); }
  Main(int count) { super(); this.count = count * 2; }
  int total(Object extra) {
    if (extra instanceof String) return count + 1;
    return count > 3 && count < 9 ? 1 : 0;
  }
  String unreached() { return "a" + 1; }
  public static void main(String[] words) { System.out.println(new Main().total("a") + " " + new Main().total(1)); }
}
`;
