const { association, defineFactory, sequence } = require('factory-jest');

defineFactory('book', {
  attributes: { isbn: sequence((n) => `isbn-${n}`), author: association() },
});
