/** Lists of values by key, each in the order of adding. */
export class Groups<Key, Value> extends Map<Key, Value[]> {
  add(key: Key, value: Value): void {
    const group = this.get(key);
    if (group) group.push(value);
    else this.set(key, [value]);
  }

  addAll(key: Key, values: Iterable<Value>): void {
    if (!this.has(key)) this.set(key, []);
    for (const value of values) this.add(key, value);
  }
}
