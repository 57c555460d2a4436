// Jest's `--filter`, which sees the files that the project's own settings and arguments select. jest.cjs sets `run`.
module.exports = async function filter(paths) {
  const wanted = paths.filter((file) => filter.run.wants(file));
  // Jest 30 takes paths, and earlier versions take objects. Each passes over the other kind.
  return { filtered: [...wanted, ...wanted.map((test) => ({ test }))] };
};
