#pragma once

#include "proto/ini.h"
