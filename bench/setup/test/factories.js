const { defineFactory } = require('factory-jest');
const { Comment, Post, User } = require('../models');

defineFactory(User, { attributes: { name: 'Ada', settings: { alerts: { email: true } } } });
defineFactory(Post, { attributes: { title: 'A title' } });
defineFactory(Comment, { attributes: { body: 'Nice' } });
