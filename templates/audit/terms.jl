# Prints the terms of D2(b), an operator for (b u')', for sbpgen to audit. Fill in the marked line, and then run
#
#     julia driver.jl | sbpgen audit -
#
# Include your file or load your package below.
# A line "i j k value" has the factor of b[k]*u[j] in row i. A term that no b multiplies has "none" for k.

# The number of points, which keeps the two ends apart up to order 12.
const POINTS = 80
# A bilinear routine agrees with its terms to this share of their size, also in single precision.
const TOLERANCE = 1e-5
# The type of your arrays. For single precision it is Float32.
const NUMBER = Float64

# A double is printed with all its digits, and a single with the six places that it is good to.
written(x) = NUMBER == Float32 ? round(x, digits = 6) : x

function give_up(message)
    println(stderr, "driver: ", message)
    exit(2)
end

# Sets or fills out = D2(b) u on n points with the spacing h = 1, which is the interval from 0 to n - 1.
function apply_operator(n, h, b, u, out)
    give_up("put a call of your routine in the line marked FILL IN") # FILL IN, like: second!(out, b, u, h)
    return out
end

# The routine gets copies of b and u, which it may overwrite, and an output of zeros, which it may add to.
function evaluated(b, u)
    out = apply_operator(POINTS, one(NUMBER), NUMBER.(b), NUMBER.(u), zeros(NUMBER, POINTS))
    length(out) == POINTS || give_up("the routine must give one number for each point")
    all(isfinite, out) || give_up("the routine gave a number that is not finite; it must not divide by b")
    return Float64.(vec(out))
end

unit_vector(j) = Float64.((1:POINTS) .== j)

# Column j of D2(b) is the result for the unit vector j.
matrix_for(b) = reduce(hcat, [evaluated(b, unit_vector(j)) for j in 1:POINTS])

function print_terms()
    # terms[k] is the matrix for the unit vector b = k, less the one for b = 0.
    bare = matrix_for(zeros(POINTS))
    terms = [matrix_for(unit_vector(k)) - bare for k in 1:POINTS]

    # One more call, on uneven values, shows whether these terms are all that the routine does.
    u = [2 * sin(j^2) for j in 1:POINTS]
    b = [2 + cos(j^2) for j in 1:POINTS]
    sizes = vec(sum(sum(abs, matrix, dims = 2) for matrix in [terms; [bare]]))
    if any(abs.(evaluated(b, u) - (bare + sum(b .* terms)) * u) .> TOLERANCE * sizes)
        give_up("the routine is not linear in u and in b; turn off boundary data, sources and limiters")
    end
    unset = count(iszero, sizes)
    unset < POINTS || give_up("the routine gave only zeros; its result must go to out")
    unset == 0 || println(stderr, "driver: the routine leaves $unset rows unset or zero")

    for i in 1:POINTS, j in 1:POINTS
        bare[i, j] == 0 || println("$i $j none $(written(bare[i, j]))")
        for k in 1:POINTS
            terms[k][i, j] == 0 || println("$i $j $k $(written(terms[k][i, j]))")
        end
    end
end

print_terms()
