import { defineFactory, many } from 'factory-jest';

defineFactory('post', { derive: true, traits: { tagged: { tags: many('tag', 2) } } });
