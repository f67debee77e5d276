# Prints the matrix of a difference operator, for sbpgen to audit. Fill in the marked line, and then run
#
#     julia driver.jl | sbpgen audit -
#
# Include your file or load your package below.

# The number of points, which keeps the two ends apart up to order 12.
const POINTS = 80
# A linear routine agrees with its matrix to this share of the terms' size, also in single precision.
const TOLERANCE = 1e-5
# The type of your arrays. For single precision it is Float32.
const NUMBER = Float64

# A double is printed with all its digits, and a single with the six places that it is good to.
written(x) = NUMBER == Float32 ? round(x, digits = 6) : x

function give_up(message)
    println(stderr, "driver: ", message)
    exit(2)
end

# Sets or fills out = D u on n points with the spacing h = 1, which is the interval from 0 to n - 1.
function apply_operator(n, h, u, out)
    give_up("put a call of your routine in the line marked FILL IN") # FILL IN, like: derivative!(out, u, h)
    return out
end

# The routine gets a copy of u, which it may overwrite, and an output of zeros, which it may add to.
function evaluated(u)
    out = apply_operator(POINTS, one(NUMBER), NUMBER.(u), zeros(NUMBER, POINTS))
    length(out) == POINTS || give_up("the routine must give one number for each point")
    all(isfinite, out) || give_up("the routine gave a number that is not finite")
    return Float64.(vec(out))
end

function print_matrix()
    # Column j of the matrix is the result for the unit vector j.
    matrix = reduce(hcat, [evaluated((1:POINTS) .== j) for j in 1:POINTS])

    # One more call, on uneven values of both signs, shows whether the matrix is all that the routine does.
    u = [2 * sin(j^2) for j in 1:POINTS]
    sizes = vec(sum(abs, matrix, dims = 2))
    if any(abs.(evaluated(u) - matrix * u) .> TOLERANCE * sizes)
        give_up("the routine is not linear in u; turn off boundary data, sources and limiters")
    end
    unset = count(iszero, sizes)
    unset < POINTS || give_up("the routine gave only zeros; its result must go to out")
    unset == 0 || println(stderr, "driver: the routine leaves $unset rows unset or zero")

    for row in eachrow(matrix)
        println(join(written.(row), " "))
    end
end

print_matrix()
