/** Hands out names, the second "Total" as "Total (2)". None is given twice, even where a file has that name too. */
export function distinctNames(taken: string[] = [], keyOf = (name: string) => name): (name: string) => string {
  const uses = new Map(taken.map((name) => [keyOf(name), 1]));
  return (name) => {
    let distinct = name;
    let repeat = uses.get(keyOf(name)) ?? 0;
    while (uses.has(keyOf(distinct))) distinct = `${name} (${++repeat})`;
    uses.set(keyOf(name), repeat).set(keyOf(distinct), 1);
    return distinct;
  };
}
