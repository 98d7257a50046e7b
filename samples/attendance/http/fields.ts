import { z } from 'zod';

export const name = z.string().trim().min(1).max(100);
export const finger = z.int().min(1).max(10);
export const newPassword = z.string().min(10, 'Use at least 10 characters').max(200);
