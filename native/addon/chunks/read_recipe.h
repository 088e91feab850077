#pragma once

#include <napi.h>

#include <memory>

#include "addon/chunks/recipe.h"

namespace daqio::addon::chunks {

// Takes a Recipe of lib/native/chunks.ts. Throws std::out_of_range for one that would reach outside its memory.
std::unique_ptr<Recipe> readRecipe(Napi::Object description);

}  // namespace daqio::addon::chunks
