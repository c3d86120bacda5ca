// The one header that a program needs.
#pragma once

#include "smm/analysis.hpp"
#include "smm/basis.hpp"
#include "smm/batch.hpp"
#include "smm/error.hpp"
#include "smm/learn.hpp"
#include "smm/matrix.hpp"
#include "smm/model.hpp"
#include "smm/problem.hpp"
#include "smm/solver.hpp"
