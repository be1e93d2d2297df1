export default {
  dialect: process.env.DIALECT,
  schema: `./${process.env.DIALECT}.js`,
  out: './migrations',
};
